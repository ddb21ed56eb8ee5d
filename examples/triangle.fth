\ Draws a triangle with SDL2 and OpenGL until its window is closed. With an argument it draws one frame, and quits.
\ libepoxy makes each OpenGL name a macro for a pointer, so the import needs --call-through.
\
\   forthbind import epoxy/gl.h SDL.h --pkg epoxy --pkg sdl2 --call-through --allow 'gl[A-Z].*|GL_.*|SDL_.*' \
\     -o triangle-bindings.fth
\   forthbind run triangle-bindings.fth examples/triangle.fth

320 CONSTANT width
200 CONSTANT height

: ?sdl ( x -- x ) DUP 0= IF SDL_GetError .z CR ABORT THEN ;

SDL_INIT_VIDEO SDL_Init 0= ?sdl DROP
SDL_GL_CONTEXT_MAJOR_VERSION 3 SDL_GL_SetAttribute DROP
SDL_GL_CONTEXT_MINOR_VERSION 3 SDL_GL_SetAttribute DROP
SDL_GL_CONTEXT_PROFILE_MASK SDL_GL_CONTEXT_PROFILE_CORE SDL_GL_SetAttribute DROP
Z" Triangle" 0 0 width height SDL_WINDOW_OPENGL SDL_CreateWindow ?sdl CONSTANT window
window SDL_GL_CreateContext ?sdl CONSTANT gl-context

CREATE message 512 ALLOT

: add-shader ( program kind z-source -- )
  SWAP glCreateShader {: program source-text shader :}
  source-text PAD !  shader 1 PAD 0 glShaderSource  shader glCompileShader
  shader GL_COMPILE_STATUS +out glGetShaderiv  out> l@ 0= IF
    shader 512 0 message glGetShaderInfoLog  message .z CR ABORT
  THEN
  program shader glAttachShader ;

: use-shaders ( -- )
  glCreateProgram {: program :}
  program GL_VERTEX_SHADER
  Z\" #version 330\nlayout(location = 0) in vec2 at; void main() { gl_Position = vec4(at, 0, 1); }" add-shader
  program GL_FRAGMENT_SHADER
  Z\" #version 330\nuniform vec3 ink; out vec4 colour; void main() { colour = vec4(ink, 1); }" add-shader
  program glLinkProgram  program glUseProgram
  program Z" ink" glGetUniformLocation 1e 0.6e 0.2e glUniform3f ;

: sf, ( F: r -- ) HERE 1 SFLOATS ALLOT SF! ;
CREATE corners  -0.8e sf, -0.8e sf,   0.8e sf, -0.8e sf,   0e sf, 0.8e sf,

: load-corners ( -- )
  1 +out glGenVertexArrays  out> l@ glBindVertexArray
  1 +out glGenBuffers  GL_ARRAY_BUFFER out> l@ glBindBuffer
  GL_ARRAY_BUFFER 6 SFLOATS corners GL_STATIC_DRAW glBufferData
  0 2 GL_FLOAT GL_FALSE 0 0 glVertexAttribPointer  0 glEnableVertexAttribArray ;

: draw ( -- )
  0e 0.2e 0.4e 1e glClearColor  GL_COLOR_BUFFER_BIT glClear
  GL_TRIANGLES 0 3 glDrawArrays ;

: .pixel ( x y -- ) \ Prints its red, green and blue.
  1 1 GL_RGBA GL_UNSIGNED_BYTE +out glReadPixels  out> 3 0 DO DUP I + C@ . LOOP DROP ;

CREATE event /SDL_Event ALLOT

\ SDL_QUIT and SDL_Quit differ only in case, which VFX ignores. Their marked names serve every host.
: show-until-closed ( -- )
  BEGIN
    draw  window SDL_GL_SwapWindow
    event SDL_WaitEvent ?sdl DROP  event SDL_Event.type@ ^SDL_QUIT =
  UNTIL ;

: main ( -- )
  use-shaders load-corners draw
  ." centre " width 2/ height 2/ .pixel  ." corner " 0 height 1- .pixel CR
  NEXT-ARG NIP 0= IF show-until-closed THEN
  gl-context SDL_GL_DeleteContext  window SDL_DestroyWindow  ^SDL_Q~uit ;

main BYE
