"""Numbers and prose, written once and shown as text, HTML, JSON or CSV."""
