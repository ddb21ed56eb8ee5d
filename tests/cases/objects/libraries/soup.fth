\ libsoup: a server on the loopback address, and a client of it, in one main loop.
SOUP_TYPE_SERVER object-new CONSTANT server
server 0 SOUP_SERVER_LISTEN_IPV4_ONLY +error soup_server_listen_local DROP ?error
: on-request {: server message -- :}
  message SOUP_STATUS_OK 0 soup_server_message_set_status
  message Z" text/plain" SOUP_MEMORY_COPY S" hello" soup_server_message_set_response ;
server Z" request-read" ' on-request signal-connect DROP

\ With no resolver, the environment's proxy is not asked.
0 Z" proxy-resolver"  10 Z" timeout"  2 SOUP_TYPE_SESSION object-new-with CONSTANT session
Z" GET" Z" method"  server soup_server_get_uris GSList.data@ Z" uri"  2 SOUP_TYPE_MESSAGE object-new-with CONSTANT request
: on-headers ( message -- ) Z" status-code" prop@ . ;
request Z" got-headers" ' on-headers signal-connect DROP

0 0 g_main_loop_new CONSTANT main-loop
: on-answer ( session result data -- )
  main-loop g_main_loop_quit
  DROP +error soup_session_send_and_read_finish ?error  +out g_bytes_get_data out> @ TYPE SPACE ;
session request 0 0 ' on-answer >GAsyncReadyCallback 0 soup_session_send_and_read_async
main-loop g_main_loop_run  request Z" uri" prop@ g_uri_get_host .z SPACE  DEPTH .
