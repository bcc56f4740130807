# The PyInstaller recipe for the fvpy that is installed beside PyInstaller. `make bundle` runs it.

from importlib.util import find_spec

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

analysis = Analysis(
    [find_spec("fvpy.__main__").origin],
    # Views are imported by name on first use, where the analysis cannot follow.
    hiddenimports=[*collect_submodules("fvpy"), *collect_submodules("fvengine")],
    # The grammars, the icons, the style sheet and the manual; the metadata holds the version.
    datas=[*collect_data_files("fvpy"), *collect_data_files("fvengine"), *copy_metadata("fvpy")],
    excludes=["tkinter", "matplotlib", "pytest", "IPython"],
)
program = EXE(PYZ(analysis.pure), analysis.scripts, name="fvpy", exclude_binaries=True)
# A folder, because a single file would unpack itself at every start.
COLLECT(program, analysis.binaries, analysis.datas, name="fvpy")
