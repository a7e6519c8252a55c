from pcsrepro._cli import console

console()
