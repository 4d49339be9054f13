print(sizeof(int)) // error: `sizeof` is not supported
