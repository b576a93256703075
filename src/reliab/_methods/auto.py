from reliab._methods.cmc import solve as solve
