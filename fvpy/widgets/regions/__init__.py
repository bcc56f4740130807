"""What pictures, plots and the Regions dock share: painting, copying and saving regions."""
