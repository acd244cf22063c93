tpch.o: /tmp/i16/o/tpch.h
