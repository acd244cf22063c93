C     A program for Ipopt's Fortran 77 interface, of any version:
C
C         minimize    (x1 - A)**2 + (x2 - 2)**2 + (x3 + 1)**2
C         subject to  x1**2 + x2**2 <= 1,  x1 - x2 + x3 = 0.25,  x3 >= 0
C
C     DAT(1) is A. IDAT(1) is the iteration at which to stop.
      PROGRAM MODEL
      IMPLICIT NONE
      INCLUDE 'IpReturnCodes.inc'
      INTEGER*8 P, IPCREATE
      INTEGER IPADDSTROPTION, IPADDNUMOPTION, IPADDINTOPTION
      INTEGER IPOPENOUTPUTFILE, IPSOLVE, IDAT(1), E(6), STATUS
      DOUBLE PRECISION XL(3), XU(3), GL(2), GU(2), DAT(1)
      DOUBLE PRECISION X(3), G(2), F, LAM(2), ZL(3), ZU(3)
      CHARACTER*30 PADDED
      EXTERNAL EVF, EVG, EVGRAD, EVJAC, EVHESS, WATCH
      DATA XL /-1D20, -1D20, 0D0/, XU /3*1D20/
      DATA GL /-1D20, 0.25D0/, GU /1D0, 0.25D0/
      DATA X /3*0.5D0/, DAT /3D0/, IDAT /1/

      P = IPCREATE(3, XL, XU, 2, GL, GU, 5, 3, 1,
     &             EVF, EVG, EVGRAD, EVJAC, EVHESS)
      PADDED = 'mu_strategy'
      E(1) = IPADDINTOPTION(P, 'print_level', 0)
      E(2) = IPADDSTROPTION(P, 'sb', 'yes')
      E(3) = IPADDSTROPTION(P, PADDED, 'adaptive  ')
      E(4) = IPADDNUMOPTION(P, 'tol', 1D-9)
      E(5) = IPOPENOUTPUTFILE(P, 'fortran.log', 5)
      E(6) = IPADDNUMOPTION(P, 'no_such_option', 1D0)
      WRITE (*, '(A, 6I3)') 'result errors', E

      CALL IPSETCALLBACK(P, WATCH)
      STATUS = IPSOLVE(P, X, G, F, LAM, ZL, ZU, IDAT, DAT)
      WRITE (*, '(A, 2I5)') 'result stopped', STATUS,
     &     IP_USER_REQUESTED_STOP

      CALL IPUNSETCALLBACK(P)
      STATUS = IPSOLVE(P, X, G, F, LAM, ZL, ZU, IDAT, DAT)
      WRITE (*, '(A, I5, 14ES22.12E3)') 'result plain', STATUS,
     &     X, LAM, ZL, ZU, G, F
      CALL IPFREE(P)
      END

      SUBROUTINE EVF(N, X, NEWX, F, IDAT, DAT, IERR)
      INTEGER N, NEWX, IDAT(*), IERR
      DOUBLE PRECISION X(N), F, DAT(*)
      F = (X(1) - DAT(1))**2 + (X(2) - 2)**2 + (X(3) + 1)**2
      IERR = 0
      END

      SUBROUTINE EVGRAD(N, X, NEWX, GRAD, IDAT, DAT, IERR)
      INTEGER N, NEWX, IDAT(*), IERR
      DOUBLE PRECISION X(N), GRAD(N), DAT(*)
      GRAD(1) = 2*(X(1) - DAT(1))
      GRAD(2) = 2*(X(2) - 2)
      GRAD(3) = 2*(X(3) + 1)
      IERR = 0
      END

      SUBROUTINE EVG(N, X, NEWX, M, G, IDAT, DAT, IERR)
      INTEGER N, NEWX, M, IDAT(*), IERR
      DOUBLE PRECISION X(N), G(M), DAT(*)
      G(1) = X(1)**2 + X(2)**2
      G(2) = X(1) - X(2) + X(3)
      IERR = 0
      END

      SUBROUTINE EVJAC(TASK, N, X, NEWX, M, NZ, ROWS, COLS, A,
     &                 IDAT, DAT, IERR)
      INTEGER TASK, N, NEWX, M, NZ, ROWS(NZ), COLS(NZ), IDAT(*), IERR
      DOUBLE PRECISION X(N), A(NZ), DAT(*)
      IF (TASK .EQ. 0) THEN
         ROWS = (/1, 1, 2, 2, 2/)
         COLS = (/1, 2, 1, 2, 3/)
      ELSE
         A = (/2*X(1), 2*X(2), 1D0, -1D0, 1D0/)
      END IF
      IERR = 0
      END

      SUBROUTINE EVHESS(TASK, N, X, NEWX, W, M, LAM, NEWLAM, NZ,
     &                  ROWS, COLS, H, IDAT, DAT, IERR)
      INTEGER TASK, N, NEWX, M, NEWLAM, NZ, ROWS(NZ), COLS(NZ)
      INTEGER IDAT(*), IERR
      DOUBLE PRECISION X(N), W, LAM(M), H(NZ), DAT(*)
      IF (TASK .EQ. 0) THEN
         ROWS = (/1, 2, 3/)
         COLS = (/1, 2, 3/)
      ELSE
         H = (/2*(W + LAM(1)), 2*(W + LAM(1)), 2*W/)
      END IF
      IERR = 0
      END

      SUBROUTINE WATCH(MODE, ITER, F, INFPR, INFDU, MU, DNORM, REG,
     &                 ADU, APR, TRIALS, IDAT, DAT, ISTOP)
      INTEGER MODE, ITER, TRIALS, IDAT(*), ISTOP
      DOUBLE PRECISION F, INFPR, INFDU, MU, DNORM, REG, ADU, APR, DAT(*)
      IF (ITER .EQ. IDAT(1)) ISTOP = 1
      END
