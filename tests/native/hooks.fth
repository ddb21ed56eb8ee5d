#1 begin-bindings
s" $ORIGIN/libhooks.so" use-library
c-function: sum_of kn--n
c-function: sum_on_threads kin--n
c-function: bail_out --
c-function: protect kn--n
c-function: set_errno i--
c-function: read_byte p--i
c-function: quotient ii--i
c-function: give_up --
c-function: spin --
c-function: with_records k--r
c-function: with_many k--n
c-variable: own_count own_count
c-callback: >hook n--n
end-bindings
