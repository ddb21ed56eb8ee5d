mkdir include
echo 'struct wire_header { unsigned short length; };' >include/wire.h
