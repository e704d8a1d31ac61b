"""What the lit suite and the differential tester share."""
