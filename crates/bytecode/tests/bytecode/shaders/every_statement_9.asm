    ps_3_0
    def c0, 0.159154937, -1.55009923e-006, 1e+010, -0
    defi i0, 3, 1, -1, 0
    defb b0, true
    dcl_texcoord1_pp_centroid v0.xy
    dcl_color v0.zw
    dcl_normal v1
    dcl vPos.xy
    dcl vFace
    dcl_volume s0
    mov r0, c0
    setp_gt p0, r0, c1.wzyx
    loop aL, i0
      add r0, -v0[aL]_abs.xyyy, r0
      break_lt r0.x, vFace.x
      breakp !p0.y
    endloop
    rep i0
      callnz l1, !b0
    endrep
    if p0.x
      (!p0.x) sincos_sat_pp r0.xy, -r0.z
    else
      texldl r0, r0, s0.wzyx
    endif
    texldp r1, v1, s0
    m3x2 r0.xy, r1, c4
    texkill r0
    mov oDepth, vPos.x
    mov oC0, r0
    ret
    label l1
    dp2add r0.x, r0, c0, c0.w
    ret
