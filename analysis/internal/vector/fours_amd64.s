#include "go_asm.h"
#include "textflag.h"

// SUM adds up the four lanes of a register into its lowest.
#define SUM(Y, X) \
	VEXTRACTF128 $1, Y, X14; \
	VADDPD       X14, X, X;  \
	VHADDPD      X, X, X

TEXT ·addScaledFours(SB), NOSPLIT, $0-32
	MOVQ         sums+0(FP), DI
	MOVQ         x+8(FP), SI
	VBROADCASTSD scale+16(FP), Y0
	MOVQ         n+24(FP), CX
	XORQ         AX, AX

loop:
	VMOVUPD     (DI)(AX*8), Y1
	VFMADD231PD (SI)(AX*8), Y0, Y1
	VMOVUPD     Y1, (DI)(AX*8)
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         loop
	VZEROUPPER
	RET

TEXT ·weightedDotsFours(SB), NOSPLIT, $0-40
	MOVQ   w+8(FP), SI
	MOVQ   x+16(FP), DI
	MOVQ   ys+24(FP), BX
	MOVQ   n+32(FP), CX
	MOVQ   0(BX), R8
	MOVQ   24(BX), R9
	MOVQ   48(BX), R10
	MOVQ   72(BX), R11
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	XORQ   AX, AX

loop:
	VMOVUPD     (SI)(AX*8), Y4
	VMULPD      (DI)(AX*8), Y4, Y4
	VFMADD231PD (R8)(AX*8), Y4, Y0
	VFMADD231PD (R9)(AX*8), Y4, Y1
	VFMADD231PD (R10)(AX*8), Y4, Y2
	VFMADD231PD (R11)(AX*8), Y4, Y3
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         loop
	SUM(Y0, X0)
	SUM(Y1, X1)
	SUM(Y2, X2)
	SUM(Y3, X3)
	MOVQ        sums+0(FP), DI
	VMOVSD      X0, 0(DI)
	VMOVSD      X1, 8(DI)
	VMOVSD      X2, 16(DI)
	VMOVSD      X3, 24(DI)
	VZEROUPPER
	RET

// 1/k!. For |r| ≤ ½ ln 2, the first term of exp r that is left out is below 10⁻¹⁷.
DATA taylor<>+0(SB)/8, $1.00000000000000000e+00
DATA taylor<>+8(SB)/8, $1.00000000000000000e+00
DATA taylor<>+16(SB)/8, $5.00000000000000000e-01
DATA taylor<>+24(SB)/8, $1.66666666666666657e-01
DATA taylor<>+32(SB)/8, $4.16666666666666644e-02
DATA taylor<>+40(SB)/8, $8.33333333333333322e-03
DATA taylor<>+48(SB)/8, $1.38888888888888894e-03
DATA taylor<>+56(SB)/8, $1.98412698412698413e-04
DATA taylor<>+64(SB)/8, $2.48015873015873016e-05
DATA taylor<>+72(SB)/8, $2.75573192239858925e-06
DATA taylor<>+80(SB)/8, $2.75573192239858883e-07
DATA taylor<>+88(SB)/8, $2.50521083854417202e-08
DATA taylor<>+96(SB)/8, $2.08767569878681002e-09
DATA taylor<>+104(SB)/8, $1.60590438368216133e-10
GLOBL taylor<>(SB), RODATA|NOPTR, $112

// log₂ e; ln 2 in two parts; 1.5 × 2⁵², whose sum with a number holds it rounded in the low bits; all but the sign.
DATA reduction<>+0(SB)/8, $1.44269504088896338700e+00
DATA reduction<>+8(SB)/8, $6.93147180369123816490e-01
DATA reduction<>+16(SB)/8, $1.90821492927058770002e-10
DATA reduction<>+24(SB)/8, $0x4338000000000000
DATA reduction<>+32(SB)/8, $0x7fffffffffffffff
GLOBL reduction<>(SB), RODATA|NOPTR, $40

// HORNER sets P to P × r² + 1/k!, with r² in Y4.
#define HORNER(k, P) \
	VBROADCASTSD taylor<>+(8*k)(SB), Y7; \
	VFMADD213PD  Y7, Y4, P

TEXT ·updateFours(SB), NOSPLIT, $0-32
	MOVQ         p+0(FP), BX
	MOVQ         n+8(FP), CX
	MOVQ         Poisson_Y(BX), R8
	MOVQ         Poisson_LogY(BX), R9
	MOVQ         Poisson_Offset(BX), R10
	MOVQ         Poisson_Eta(BX), R11
	MOVQ         Poisson_Mu(BX), SI
	MOVQ         Poisson_Z(BX), DI
	VBROADCASTSD reduction<>+0(SB), Y10
	VBROADCASTSD reduction<>+8(SB), Y11
	VBROADCASTSD reduction<>+16(SB), Y12
	VBROADCASTSD reduction<>+24(SB), Y13
	VBROADCASTSD reduction<>+32(SB), Y14
	VXORPD       Y8, Y8, Y8               // the sum
	VXORPD       Y9, Y9, Y9               // the largest |eta|
	XORQ         AX, AX

loop:
	VMOVUPD (R11)(AX*8), Y0
	VANDPD  Y14, Y0, Y1
	VMAXPD  Y1, Y9, Y9

	// eta = k ln 2 + r
	VMOVAPD      Y13, Y1
	VFMADD231PD  Y10, Y0, Y1
	VSUBPD       Y13, Y1, Y2
	VMOVAPD      Y0, Y3
	VFNMADD231PD Y11, Y2, Y3
	VFNMADD231PD Y12, Y2, Y3

	// exp r, from its even terms in Y5 and its odd ones in Y6
	VMULPD       Y3, Y3, Y4
	VBROADCASTSD taylor<>+(8*12)(SB), Y5
	VBROADCASTSD taylor<>+(8*13)(SB), Y6
	HORNER(10, Y5)
	HORNER(11, Y6)
	HORNER(8, Y5)
	HORNER(9, Y6)
	HORNER(6, Y5)
	HORNER(7, Y6)
	HORNER(4, Y5)
	HORNER(5, Y6)
	HORNER(2, Y5)
	HORNER(3, Y6)
	HORNER(0, Y5)
	HORNER(1, Y6)
	VFMADD231PD  Y3, Y6, Y5

	// mu = 2ᵏ exp r
	VPSLLQ  $52, Y1, Y1
	VPADDQ  Y1, Y5, Y5
	VMOVUPD Y5, (SI)(AX*8)

	// z = eta − offset + (y − mu) / mu
	VMOVUPD (R8)(AX*8), Y1
	VSUBPD  Y5, Y1, Y2
	VDIVPD  Y5, Y2, Y3
	VSUBPD  (R10)(AX*8), Y0, Y4
	VADDPD  Y3, Y4, Y4
	VMOVUPD Y4, (DI)(AX*8)

	// sum += y (log y − eta) − (y − mu)
	VMOVUPD     (R9)(AX*8), Y3
	VSUBPD      Y0, Y3, Y3
	VFMSUB213PD Y2, Y1, Y3
	VADDPD      Y3, Y8, Y8

	ADDQ $4, AX
	CMPQ AX, CX
	JLT  loop

	SUM(Y8, X8)
	VMOVSD       X8, sum+16(FP)
	VEXTRACTF128 $1, Y9, X0
	VMAXPD       X0, X9, X9
	VPERMILPD    $1, X9, X0
	VMAXSD       X0, X9, X9
	VMOVSD       X9, largest+24(FP)
	VZEROUPPER
	RET
