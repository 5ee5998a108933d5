//go:build !purego && !noavx

#include "textflag.h"

// A register holds one limb of eight lanes, so a Vector is two halves, 64 bytes apart.
// Each half is read whole before it is written, so a result may replace an operand.
#define ROW 128
#define HALF 64

#define MASK Z16
#define NEG_INVERSE Z22

#define SET_MASK \
	MOVQ         $0xFFFFFFFFFFFFF, AX \
	VPBROADCASTQ AX, MASK

#define LOAD(at, t0, t1, t2, t3, t4) \
	VMOVDQU64 (at+0*ROW)(SI), t0 \
	VMOVDQU64 (at+1*ROW)(SI), t1 \
	VMOVDQU64 (at+2*ROW)(SI), t2 \
	VMOVDQU64 (at+3*ROW)(SI), t3 \
	VMOVDQU64 (at+4*ROW)(SI), t4

#define CARRY(from, to) \
	VPSRLQ $52, from, Z13 \
	VPADDQ Z13, to, to

#define STORE_LIMB(limb, next, at) \
	CARRY(limb, next)          \
	VPANDQ    MASK, limb, limb \
	VMOVDQU64 limb, (at)(DI)

// STORE carries as it goes. The top limb fits, since the value is below 2^260.
#define STORE(at, t0, t1, t2, t3, t4) \
	STORE_LIMB(t0, t1, at+0*ROW) \
	STORE_LIMB(t1, t2, at+1*ROW) \
	STORE_LIMB(t2, t3, at+2*ROW) \
	STORE_LIMB(t3, t4, at+3*ROW) \
	VMOVDQU64 t4, (at+4*ROW)(DI)

// MUL_ADD adds the low 52 bits of x, times y, to t. It carries nothing:
// a limb of t takes at most twenty 52-bit terms in all, and has 64 bits.
#define MUL_ADD(x, y0, y1, y2, y3, y4, t0, t1, t2, t3, t4, t5) \
	VPMADD52LUQ x, y0, t0 \
	VPMADD52LUQ x, y1, t1 \
	VPMADD52LUQ x, y2, t2 \
	VPMADD52LUQ x, y3, t3 \
	VPMADD52LUQ x, y4, t4 \
	VPMADD52HUQ x, y0, t1 \
	VPMADD52HUQ x, y1, t2 \
	VPMADD52HUQ x, y2, t3 \
	VPMADD52HUQ x, y3, t4 \
	VPMADD52HUQ x, y4, t5

// STEP is one of Montgomery's: it adds a (in Z0 to Z4) times one limb of b to t, then the
// multiple of q (in Z17 to Z21) that makes t divisible by 2^52. The quotient is t1 to t5.
#define STEP(at, t0, t1, t2, t3, t4, t5) \
	VMOVDQU64   (at)(BX), Z11                                  \
	VPXORQ      t5, t5, t5                                     \
	MUL_ADD(Z11, Z0, Z1, Z2, Z3, Z4, t0, t1, t2, t3, t4, t5)   \
	VPXORQ      Z12, Z12, Z12                                  \
	VPMADD52LUQ t0, NEG_INVERSE, Z12                           \
	MUL_ADD(Z12, Z17, Z18, Z19, Z20, Z21, t0, t1, t2, t3, t4, t5) \
	CARRY(t0, t1)

#define MUL_HALF(at) \
	LOAD(at, Z0, Z1, Z2, Z3, Z4)            \
	VPXORQ Z5, Z5, Z5                       \
	VPXORQ Z6, Z6, Z6                       \
	VPXORQ Z7, Z7, Z7                       \
	VPXORQ Z8, Z8, Z8                       \
	VPXORQ Z9, Z9, Z9                       \
	STEP(at+0*ROW, Z5, Z6, Z7, Z8, Z9, Z10) \
	STEP(at+1*ROW, Z6, Z7, Z8, Z9, Z10, Z5) \
	STEP(at+2*ROW, Z7, Z8, Z9, Z10, Z5, Z6) \
	STEP(at+3*ROW, Z8, Z9, Z10, Z5, Z6, Z7) \
	STEP(at+4*ROW, Z9, Z10, Z5, Z6, Z7, Z8) \
	STORE(at, Z10, Z5, Z6, Z7, Z8)

#define ADD_HALF(at) \
	LOAD(at, Z0, Z1, Z2, Z3, Z4)  \
	VPADDQ (at+0*ROW)(BX), Z0, Z0 \
	VPADDQ (at+1*ROW)(BX), Z1, Z1 \
	VPADDQ (at+2*ROW)(BX), Z2, Z2 \
	VPADDQ (at+3*ROW)(BX), Z3, Z3 \
	VPADDQ (at+4*ROW)(BX), Z4, Z4 \
	STORE(at, Z0, Z1, Z2, Z3, Z4)

// func mul(product, a, b *Vector, field *[limbs + 1]uint64)
TEXT ·mul(SB), NOSPLIT, $0-32
	MOVQ         product+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), BX
	MOVQ         field+24(FP), CX
	VPBROADCASTQ 0(CX), Z17
	VPBROADCASTQ 8(CX), Z18
	VPBROADCASTQ 16(CX), Z19
	VPBROADCASTQ 24(CX), Z20
	VPBROADCASTQ 32(CX), Z21
	VPBROADCASTQ 40(CX), NEG_INVERSE
	SET_MASK
	MUL_HALF(0)
	MUL_HALF(HALF)
	VZEROUPPER
	RET

// func add(sum, a, b *Vector)
TEXT ·add(SB), NOSPLIT, $0-24
	MOVQ sum+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), BX
	SET_MASK
	ADD_HALF(0)
	ADD_HALF(HALF)
	VZEROUPPER
	RET
