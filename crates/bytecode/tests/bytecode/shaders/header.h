#if 0
    vs_1_1
    mov oPos, v0
#endif

const BYTE g_vs11_main[] =
{
      1,   1, 254, 255,   1,   0, 
      0,   0,   0,   0,  15, 192, 
      0,   0, 228, 144, 255, 255, 
      0,   0
};
