; error error

