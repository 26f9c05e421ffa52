package tandem

import "runtime/debug"

const modulePath = "github.com/tandem/tandem"

// version is set by the release script, with the linker's -X flag.
var version string

// Version returns the release of Tandem that is running, or "devel".
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if module.Path == modulePath && module.Version != "" && module.Version != "(devel)" {
				return module.Version
			}
		}
	}
	return "devel"
}
