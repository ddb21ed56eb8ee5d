# make && forthbind run build/shapes.fth area.fth

FORTHBIND ?= forthbind

# forthbind leaves an unchanged output alone. The `touch` tells Make that it is up to date all the same.
build/%.fth: %.h
	@mkdir -p $(@D)
	$(FORTHBIND) import $< -I include -o $@ --depfile $@.d
	@touch $@

all: build/shapes.fth

-include $(wildcard build/*.d)
