; Reflective bump mapping as it was done in 2001. Today's HLSL compilers no longer target ps_1_x.
ps_1_1
def c0, 1.0, 0.72, 0.36, 1.0    ; gold
tex t0                          ; the normal, in tangent space
texm3x3pad t1, t0_bx2
texm3x3pad t2, t0_bx2
texm3x3vspec t3, t0_bx2         ; into the world, then the reflected ray into the cube map
lrp r0, v0, t3.a, c0            ; at a grazing angle, gold reflects every colour
mul_x2 r0.rgb, r0, t3
+mov r0.a, t3.a
