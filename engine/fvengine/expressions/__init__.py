"""The calculator language: parse, check and run are three separate passes."""
