#!/usr/bin/env bash
# Build release archives, with checksums and licences.
#
#   scripts/release.sh [-v VERSION] [-o FOLDER] [OS/ARCH...]
#
# VERSION defaults to `git describe`, FOLDER to dist, and the targets to Linux,
# macOS and Windows on amd64 and arm64. Needs Go, tar, and zip for Windows.
set -euo pipefail
export LC_ALL=C TZ=UTC CGO_ENABLED=0

usage() {
	echo "usage: $0 [-v VERSION] [-o FOLDER] [OS/ARCH...]" >&2
	exit 2
}

root=$(cd "$(dirname "$0")/.." && pwd)
version='' out=$root/dist
while getopts v:o: flag; do
	case $flag in
	v) version=$OPTARG ;;
	o) out=$OPTARG ;;
	*) usage ;;
	esac
done
shift $((OPTIND - 1))
[ $# -gt 0 ] || set -- {linux,darwin,windows}/{amd64,arm64}
for target; do
	[[ $target =~ ^[a-z0-9]+/[a-z0-9]+$ ]] || usage
done
[ -n "$version" ] || version=$(git -C "$root" describe --tags --always --dirty 2>/dev/null || echo devel)
if [[ ! $version =~ ^[A-Za-z0-9][A-Za-z0-9.+_-]*$ ]]; then
	echo "$0: the version '$version' cannot be part of a file name" >&2
	exit 2
fi

mkdir -p "$out"
out=$(cd "$out" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cd "$root"
module=$(go list -m)

# build OS ARCH FILE
build() {
	GOOS=$1 GOARCH=$2 go build -trimpath -ldflags "-s -w -X $module.version=$version" -o "$3" ./cmd/tandem
}

# quote TITLE FILE
quote() {
	printf '%s\n%s\n\n' "================================================================" "$1"
	cat "$2"
	echo
}

# notices OS ARCH prints the licence of everything that is compiled into or
# embedded in that target's binary.
notices() {
	local path release folder file found
	quote "The Go standard library" "$(go env GOROOT)/LICENSE"
	GOOS=$1 GOARCH=$2 go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/tandem |
		sort -u | while read -r path release folder; do
		found=''
		for file in "$folder"/{LICEN[CS]E,[Ll]icen[cs]e,COPYING,NOTICE,PATENTS}*; do
			[ -f "$file" ] || continue
			quote "$path $release: ${file##*/}" "$file"
			found=yes
		done
		if [ -z "$found" ]; then
			echo "$0: $path has no licence file" >&2
			exit 1
		fi
	done
	find internal report -type f -iname '*licen[cs]e*' ! -name '*.go' | sort | while read -r file; do
		quote "Embedded in Tandem: $file" "$file"
	done
}

# pack NAME OS packs the staged folder NAME, and prints the archive's name.
pack() (
	cd "$stage"
	if [ "$2" = windows ]; then
		rm -f "$out/$1.zip"
		zip -qrX "$out/$1.zip" "$1"
		echo "$1.zip"
	else
		COPYFILE_DISABLE=1 tar -czf "$out/$1.tar.gz" "$1"
		echo "$1.tar.gz"
	fi
)

# The completions are the same for every target, and come from a binary that
# runs here.
mkdir "$stage/completions"
build "$(go env GOHOSTOS)" "$(go env GOHOSTARCH)" "$stage/host.exe"
for shell in bash:tandem.bash zsh:_tandem fish:tandem.fish powershell:tandem.ps1; do
	"$stage/host.exe" completion "${shell%:*}" >"$stage/completions/${shell#*:}"
done

archives=()
for target; do
	os=${target%/*} arch=${target#*/}
	name=tandem_${version}_${os}_$arch
	mkdir "$stage/$name"
	build "$os" "$arch" "$stage/$name/tandem$(GOOS=$os GOARCH=$arch go env GOEXE)"
	notices "$os" "$arch" >"$stage/$name/THIRD_PARTY_LICENSES.txt"
	cp -R LICENSE README.md docs "$stage/completions" "$stage/$name"
	mkdir "$stage/$name/deploy"
	cp -R deploy/slurm deploy/kubernetes "$stage/$name/deploy"
	archives+=("$(pack "$name" "$os")")
	rm -rf "${stage:?}/$name"
	echo "built $name" >&2
done

cd "$out"
if command -v sha256sum >/dev/null; then
	sha256sum "${archives[@]}" >checksums.txt
else
	shasum -a 256 "${archives[@]}" >checksums.txt
fi
cat checksums.txt
