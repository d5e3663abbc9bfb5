"""Surveys as chunked Zarr stores."""
