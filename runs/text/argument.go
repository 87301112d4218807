package text

// AsArgument returns a path in a form that no command takes for a flag.
func AsArgument(path string) string {
	if len(path) > 1 && path[0] == '-' {
		return "./" + path
	}
	return path
}
