"""A link's signal, logged over time: the duct that it implies, and the duct model that predicts it best."""
