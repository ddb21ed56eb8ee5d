# `make demo` and `make test` install the system packages that are missing, and so work on a fresh machine.
# Everything uses the release profile: a second profile would compile Cranelift a second time.

CARGO ?= cargo
TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)
FORTHBIND := $(TARGET_DIR)/release/forthbind
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
ARCHIVE = forthbind-$(VERSION)-$(shell uname -m)-linux
DIST ?= dist

.PHONY: build demo run-demo test test-debian check-other-systems lint bench fuzz dist archive check-install check-package clean
.PHONY: arm64 test-arm64 test-arm64-quick
.NOTPARALLEL:

build:
	@scripts/install-packages build
	$(CARGO) build --release --locked

demo:
	@scripts/install-packages build demo
	$(CARGO) build --release --locked
	@$(MAKE) --no-print-directory run-demo

run-demo:
	@mkdir -p build
	$(FORTHBIND) import glib-object.h --pkg gobject-2.0 --objects -o build/glib.fth
	$(FORTHBIND) run build/glib.fth examples/glib.fth
	$(FORTHBIND) import zlib.h --pkg zlib -o build/zlib.fth
	cd build && $(abspath $(FORTHBIND)) run zlib.fth ../examples/zlib.fth -- ../README.md && cmp restored.out ../README.md

# Building the tests builds the program too. A plain `cargo build` would compile it again, with other features.
test:
	@scripts/install-packages build demo test
	$(CARGO) test --release --locked --workspace --no-run
	@$(MAKE) --no-print-directory run-demo
	$(CARGO) test --release --locked --workspace --no-fail-fast
	$(FORTHBIND) build --check

# The tests that need Debian's paths and two releases of libclang.
test-debian:
	@scripts/install-packages build demo test debian
	$(CARGO) test --release --locked --workspace --test e2e debian:: -- --ignored

# Type-checks the program for systems on which it has no Forth. Nothing is linked or run.
check-other-systems:
	@scripts/install-packages build
	scripts/cargo-for "x86_64-pc-windows-msvc aarch64-apple-darwin" check --release --locked

arm64:
	@scripts/install-packages build arm64
	scripts/cargo-for aarch64-unknown-linux-gnu build --release --locked

test-arm64:
	@scripts/install-packages build demo arm64 test-arm64
	tests/arm64/run-tests all

test-arm64-quick:
	@scripts/install-packages build demo arm64 test-arm64
	tests/arm64/run-tests quick

lint:
	@scripts/install-packages build demo
	$(CARGO) fmt --all --check
	$(CARGO) clippy --release --locked --workspace --all-targets -- -D warnings

# `make bench ROWS="call qsort"` runs only those rows.
bench:
	@scripts/install-packages build demo test bench
	$(CARGO) bench --locked --workspace --bench peers -- $(ROWS)

# Needs `cargo install cargo-fuzz`. Without a sanitizer it runs on stable Rust.
FUZZ_SECONDS ?= 30
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard fuzz/targets/*.rs)))
fuzz:
	for target in $(FUZZ_TARGETS); do \
	    $(CARGO) fuzz run --fuzz-dir fuzz/.crate --sanitizer none --codegen-units 16 $$target -- \
	        -dict=fuzz/dictionary -max_total_time=$(FUZZ_SECONDS) -timeout=10 || exit; \
	done

dist: build archive

# Packs the program that is already built.
archive:
	rm -rf "$(DIST)/$(ARCHIVE)"
	install -D -s "$(FORTHBIND)" "$(DIST)/$(ARCHIVE)/bin/forthbind"
	"$(FORTHBIND)" manual "$(DIST)/$(ARCHIVE)/share"
	cp -r README.md LICENSE-MIT LICENSE-APACHE docs "$(DIST)/$(ARCHIVE)"
	scripts/collect-licences >"$(DIST)/$(ARCHIVE)/LICENCES.txt"
	tar -C "$(DIST)" --sort=name --owner=0 --group=0 -czf "$(DIST)/$(ARCHIVE).tar.gz" "$(ARCHIVE)"
	rm -rf "$(DIST)/$(ARCHIVE)"

# Installs from a new repository of this folder's files, so that it works in any kind of checkout.
# The installed program then runs without it.
check-install:
	@scripts/install-packages build demo
	rm -rf build/install && git init -q build/install/source
	git --git-dir=build/install/source/.git --work-tree=. add -A
	git -C build/install/source -c user.name=check -c user.email=check@localhost commit -qm "A copy"
	@# Cargo would reuse the crates of an earlier installation, whatever the commit.
	$(CARGO) clean --release -p forthbind-common -p forthbind-importer -p forthbind-templates -p forthbind-vm
	$(CARGO) install --locked --git "file://$(CURDIR)/build/install/source" --root build/install --target-dir "$(TARGET_DIR)"
	rm -rf build/install/source
	cd build/install && bin/forthbind import zlib.h --pkg zlib -o zlib.fth \
	    && bin/forthbind run zlib.fth -e 'zlibVersion zcount type cr'
	@# Installing has moved the program out of the target folder.
	cp build/install/bin/forthbind $(FORTHBIND)

# Compiles each crate from its package, in the debug profile: minutes that CI does not have.
check-package:
	@scripts/install-packages build demo
	$(CARGO) package --locked --workspace

clean:
	rm -rf build dist
	$(CARGO) clean
