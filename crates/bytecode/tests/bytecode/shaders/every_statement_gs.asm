gs_5_0
dcl_input_siv v[6][0].xyzw, position
dcl_input v[6][1].xy
dcl_input vPrim
dcl_input vGSInstanceID
dcl_temps 1
dcl_inputprimitive triangleadj
dcl_gsinstances 2
dcl_stream m0
dcl_outputtopology trianglestrip
dcl_output_siv o0.xyzw, position
dcl_output_siv o1.x, clip_distance
dcl_stream m1
dcl_outputtopology pointlist
dcl_output o0.xy
dcl_maxout 4
iadd r0.x, vPrim, vGSInstanceID.x
mov o0.xyzw, v[r0.x + 1][0].xyzw
mov o1.x, v[5][1].y
emit_stream m0
emit_then_cut_stream m1
cut_stream m0
ret
