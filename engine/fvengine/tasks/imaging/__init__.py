"""Pictures of images and of event lists: their pixels, colours and coordinates."""
