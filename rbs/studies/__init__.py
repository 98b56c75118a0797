"""Studies that run the site models several times, or prepare their input."""
