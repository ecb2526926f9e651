"""Join passes that lie revolutions apart, following every count of revolutions that they allow."""
