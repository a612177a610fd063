#!/bin/sh
# Boots main.c on a PicoRV32 in Icarus, and prints the display. It needs:
#   pip install pythondata-cpu-picorv32
#   apt install gcc-riscv64-unknown-elf iverilog
set -eu
here=$(cd "$(dirname "$0")" && pwd)
cpu=$(python3 -c 'import pythondata_cpu_picorv32 as cpu; print(cpu.data_file("picorv32.v"))')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

hd44780 verilog --block wishbone --clock 1MHz -o lcd.v
riscv64-unknown-elf-gcc -march=rv32im -mabi=ilp32 -Os -ffreestanding -nostdlib \
    -Wl,--section-start=.init=0,-Ttext=0x100 -o main.elf "$here/main.c"
riscv64-unknown-elf-objcopy -O verilog main.elf main.hex
iverilog -s soc "$here/soc.v" "$cpu" lcd.v
vvp -n a.out
