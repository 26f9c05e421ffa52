# Build from the top of the repository:
#
#   docker build -f deploy/Dockerfile --build-arg VERSION="$(git describe --tags --always)" -t tandem .
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
ARG TARGETOS TARGETARCH VERSION=devel
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN scripts/release.sh -v "$VERSION" -o /dist "$TARGETOS/$TARGETARCH" && \
    mkdir /release && tar -xzf /dist/*.tar.gz -C /release --strip-components=1

# No shell and no root; the base brings the certificates that Amazon Braket needs.
FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /release/tandem /usr/local/bin/tandem
COPY --from=build /release/LICENSE /release/THIRD_PARTY_LICENSES.txt /usr/share/doc/tandem/
WORKDIR /data
ENTRYPOINT ["/usr/local/bin/tandem"]
CMD ["--help"]
