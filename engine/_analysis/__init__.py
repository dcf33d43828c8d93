"""What a mask implies: its algebra, its limit, and how far a polygon is from that limit."""
