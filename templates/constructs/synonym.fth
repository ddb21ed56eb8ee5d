SYNONYM {{ new }} {{ old }}

