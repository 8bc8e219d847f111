vs_1_1
dcl_position v0
dcl_color v1
dcl_texcoord v2
add oPos, v0, c0
mov oD0, v1
mov oT0, v2
mov oT1, v2
mov oFog, v2.x
