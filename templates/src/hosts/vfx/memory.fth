\ ---- VFX does not promise that its 32-bit fetch brings in zeros.

: l@ ( addr -- u ) L@ $FFFFFFFF AND ;
