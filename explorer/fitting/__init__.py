"""What `estimate` stands on: its arguments, the series, the model, the noise mixture and the assumptions."""
