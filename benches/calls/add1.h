int add1(int x);
