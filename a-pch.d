pch.o: /tmp/i16/o/pch.h
