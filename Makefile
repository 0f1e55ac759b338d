VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
PREFIX ?= /usr/local
PLATFORMS ?= linux/amd64 linux/arm64 darwin/arm64
FUZZTIME ?= 1m
LINT_VERSION := v2.15.0
LINT := build/lint-$(LINT_VERSION)/golangci-lint
# The tag leaves out what the GCS client needs only for gRPC. pith and Beam reach GCS over HTTP.
BUILD := go build -tags disable_grpc_modules -ldflags "-s -w -X main.version=$(VERSION)"

export CGO_ENABLED := 0
# The property tests are seeded. Set another seed, or RAPID_CHECKS, to search further.
export RAPID_SEED ?= 1

.PHONY: build install demo test test-all test-race lint flink flink-test fuzz bench reproduce dist clean

build:
	$(BUILD) -o bin/pith ./cmd/pith

install: build
	mkdir -p $(PREFIX)/bin
	cp bin/pith $(PREFIX)/bin/pith

demo: build
	bin/pith generate crawl --edges 1000000 --seed 1 --ids url --plant 150 --output build/demo/crawl.parquet
	bin/pith densest build/demo/crawl.parquet --max-edges 50000 --output build/demo/result

# Under -short, rapid tries a fifth of its cases. This brings them back to its usual 100.
# More tests run at once than there are cores, because some mostly wait.
test: export RAPID_CHECKS ?= 500
test:
	go test -short -parallel 4 -timeout 15m ./...

test-all:
	go test -timeout 30m ./...

# The libraries that share memory between goroutines are those that import one of these.
SHARES_MEMORY := sync|sync/atomic|[^ ]*/internal/parallel
RACE_PACKAGES = $(shell go list -f '{{if ne .Name "main"}}{{.ImportPath}} {{join .Imports " "}} {{end}}' ./... | \
	grep -E ' ($(SHARES_MEMORY)) ' | cut -d ' ' -f 1)

test-race:
	CGO_ENABLED=1 go test -race -short -timeout 20m $(RACE_PACKAGES)

lint: $(LINT)
	go build ./...
	go vet -tags flink ./...
	$(LINT) run
	go run ./tools/apicheck

$(LINT):
	GOBIN=$(CURDIR)/$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

flink: build/flink/jars/.done build/flink/boot

flink-test: flink
	PITH_FLINK=$(CURDIR)/runners/flink/start.sh go test -tags flink -timeout 15m -count 1 -v -run Flink ./cmd/pith

build/flink/jars/.done: runners/flink/pom.xml
	rm -rf build/flink/jars
	mvn -q -B -f $< dependency:copy-dependencies -DoutputDirectory=$(CURDIR)/$(@D)
	touch $@

# Beam's boot program fetches the staged worker and starts it, as it does in a container.
build/flink/boot: go.mod
	go build -o $@ github.com/apache/beam/sdks/v2/go/container

fuzz:
	for package in $$(go list ./internal/input/... ./internal/bvgraph); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 5x $$package || exit 1; \
		done; \
	done

bench: build
	go test -run '^$$' -bench . -cpu 1 ./internal/input/...
	go build -o build/pith-bench ./tools/bench
	build/pith-bench $(BENCH)

reproduce:
	go run ./tools/reproduce

dist:
	for platform in $(PLATFORMS); do \
		name=pith-$(VERSION)-$${platform%/*}-$${platform#*/}; \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} $(BUILD) -o dist/$$name/pith ./cmd/pith && \
		cp -R README.md docs dist/$$name/ && \
		tar -C dist -czf dist/$$name.tar.gz $$name && rm -r dist/$$name || exit 1; \
	done

clean:
	rm -rf bin build dist
