"""What `import ordet` offers. The command line does its jobs through the same functions."""
