"""Reading case counts from files as health offices save them."""
