"""The formats that earlier releases kept their records in, and the way from them to the journal."""
