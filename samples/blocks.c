// Anonymous blocks. Static scope prints 2 and 11, dynamic scope 12 and 1.
int x = 1;
void bump(int by) { x = x + by; }
{
  int x = 2;
  {
    int y = 10;
    bump(y);
    print(x);
  }
}
print(x);
