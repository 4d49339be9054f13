struct s { int x; }; // error: structs are not supported
