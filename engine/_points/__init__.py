"""Reading files of points, and plotting them."""
