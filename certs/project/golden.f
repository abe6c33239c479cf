+incdir+include
golden.v
ram.v
