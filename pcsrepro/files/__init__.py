"""Readers and writers. They take and give plain data, and know no class of the model."""
