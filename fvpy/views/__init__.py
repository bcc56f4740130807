"""The views. Each is a package, and none imports another."""
