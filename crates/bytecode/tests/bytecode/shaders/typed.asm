; A bump-mapped reflection, as someone would type it.
#define SCALE c1
PS.1.3
DEF c1, 1.0f, .5, -2.5e-1, +1   // four ways to write a number
tex t0
texm3x3pad t1, t0_bx2 /* first row */
texm3x3pad t2, t0_bx2
texm3x3vspec t3, t0_bx2
#if defined(SCALE) && !PLAIN
mul_x2_SAT r0.rgb, t3, SCALE +
mov R0.a, 1 - t0.b
#else
mov r0, t3
#endif
