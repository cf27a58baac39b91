"""The project file: its schema and its loading. Nothing is computed here."""
