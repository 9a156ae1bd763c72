"""What the Snakemake workflow needs: its config, its plan, and the frame of a job."""
