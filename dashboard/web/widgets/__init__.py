"""What views are built from. The components and their looks are in assets/."""
