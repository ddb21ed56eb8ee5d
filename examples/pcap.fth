\ Prints the TCP segments in a capture of Ethernet traffic. Linux's headers give each field's byte order.
\
\   forthbind import examples/capture.h -o pcap-bindings.fth
\   forthbind run pcap-bindings.fth examples/pcap.fth -- traffic.pcap

INCLUDE ./read-file.fth

: .number ( u -- ) 0 .R ;
: .endpoint {: address port -- :}
  0 24 DO address I RSHIFT $FF AND .number  I IF ." ." THEN  -8 +LOOP  ." :" port . ;

: .segment {: ip tcp -- :}
  ip iphdr.saddr@ tcp tcphdr.source@ .endpoint ." > " ip iphdr.daddr@ tcp tcphdr.dest@ .endpoint
  tcp tcphdr.syn@ IF ." SYN " THEN  tcp tcphdr.ack@ IF ." ACK " THEN  tcp tcphdr.fin@ IF ." FIN " THEN
  ." seq " tcp tcphdr.seq@ .
  ." length " ip iphdr.tot_len@  ip iphdr.ihl@ tcp tcphdr.doff@ + 4 * - . CR ;

: .packet {: offset -- :}
  offset /ethhdr part ethhdr.h_proto@ ETH_P_IP <> IF EXIT THEN
  offset /ethhdr + /iphdr part {: ip :}
  ip iphdr.protocol@ IPPROTO_TCP <> IF EXIT THEN
  ip  offset /ethhdr + ip iphdr.ihl@ 4 * + /tcphdr part  .segment ;

: main ( -- )
  0 /capture_file part capture_file.magic@ CAPTURE_MAGIC <> ABORT" This is no little-endian capture file"
  /capture_file BEGIN DUP /contents < WHILE
    DUP /capture_record part capture_record.saved_length@ >R
    /capture_record + DUP .packet R> +
  REPEAT DROP ;

main BYE
