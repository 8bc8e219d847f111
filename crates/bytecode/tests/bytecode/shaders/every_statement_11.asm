ps_5_0
dcl_globalFlags refactoringAllowed | enableDoublePrecisionFloatOps | enableMinimumPrecision
dcl_immediateConstantBuffer { { 0, 1.500000, -7, 0x7fc00001},
                              { 1, 2, 3, 0x00002711} }
dcl_constantbuffer cb1[4], dynamicIndexed
dcl_sampler s0, mode_default
dcl_sampler s1, mode_comparison
dcl_resource_texture2d (float,float,float,float) t0
dcl_resource_texture2dms(4) (uint,uint,uint,uint) t1
dcl_resource_raw t2
dcl_resource_structured t3, 16
dcl_resource_texturecube (unorm,unorm,unorm,unorm) t4
dcl_input_ps_siv linear noperspective v0.xy, position
dcl_input_ps linear centroid v1.xyzw
dcl_input_ps linear centroid v2.xyzw
dcl_input_ps_sgv v3.x, is_front_face
dcl_input vCoverage
dcl_output o0.xyzw
dcl_output oDepthGE
dcl_output oMask
dcl_temps 3
dcl_indexableTemp x0[4], 4
dcl_indexrange v1.xyzw 2
ftoi r0.xy, v0.xyxx
mov x0[r0.x + 1].xyzw, -|icb[r0.y + 0].wzyx|
add_sat [precise(xy)] r1.xy, cb1[x0[r0.x + 0].x + -1].xyxx, v[r0.y + 1].xyxx
sample_aoffimmi_indexable(-8,7,0)(texture2d)(float,float,float,float) r1.xyzw, r1.xyxx, t0.xyzw, s0
sample_c_cl_s r2.x, r2.y, v1.xyzx, t4.xxxx, s1, l(0.500000), l(1.000000)
gather4_po r2.xyzw, v1.xyxx, r0.xyxx, t0.xyzw, s0.y
ldms r2.xyzw, r0.xyxx, t1.xyzw, l(3)
ld_raw r2.xy, r0.x, t2.xyxx
ld_structured_indexable(structured_buffer, stride=16)(mixed,mixed,mixed,mixed) r2.z, r0.x, l(4), t3.xxxx
resinfo_rcpfloat r0.zw, l(0), t0.xxxy
sampleinfo_uint r0.z, rasterizer.x
eval_snapped r1.zw, v1.xxxy, l(1, -2, 0, 0)
dmul r2.xyzw, r2.zwxy, d(0.100000l, 1e-30l)
mul r1.x {min16f}, r1.x {def32 as min16f}, l(0.33333334) {def32 as min16f}
loop
  iadd r0.x, r0.x, l(-1)
  switch r0.x
    case l(1)
    continuec_z v3.x
    break
    default
    callc_nz r0.y, label0
    break
  endswitch
  ilt r0.w, r0.x, l(0)
  breakc_nz r0.w
endloop
if_z r0.x
  printf "a "quoted" %f\n", r1.x
else
  discard_nz r0.y
endif
sincos null, o0.xyzw, r1.xyzw
mov oDepthGE, r1.x
and oMask, vCoverage.x, l(0x0000ffff)
ret
label label0
udiv r0.y, null, r0.y, l(3)
ret
