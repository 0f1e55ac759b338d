# Build from the root of the repository: docker build -f runners/Dockerfile -t pith .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN make build

FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /src/bin/pith /usr/local/bin/pith
ENTRYPOINT ["/usr/local/bin/pith"]
