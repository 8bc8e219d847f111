ps_3_0
mov r0, c0
rep i0
add r0, r0, c1
endrep
if b0
mov r0.z, c0.w
endif
mov oC0, r0
