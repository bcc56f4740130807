"""Region text, in one syntax that covers DS9, SAOimage, fv/POW and CIAO."""
