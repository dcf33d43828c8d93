"""Settings, panels, menus and the viewport overlay."""
