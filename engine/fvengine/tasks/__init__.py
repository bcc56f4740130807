"""Work on whole tables and images, for the window and the command line alike."""
