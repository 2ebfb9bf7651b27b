"""What the pages ask of the server. They are private to the studio, and change with its scripts."""
