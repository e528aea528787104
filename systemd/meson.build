prefix = get_option('prefix')
datadir = prefix / get_option('datadir')
# Below a home folder, systemd only looks in share.
unitdir = (prefix.startswith('/usr') ? prefix / 'lib' : datadir) / 'systemd/user'
places = {'bindir': prefix / get_option('bindir'), 'unitdir': unitdir,
  'pkgdatadir': datadir / 'sackbut'}

configure_file(input: 'sackbut.service.in', output: 'sackbut.service', install_dir: unitdir,
  configuration: places + {'label': '', 'flags': ''})
configure_file(input: 'sackbut.service.in', output: 'sackbut@.service', install_dir: unitdir,
  configuration: places + {'label': ' %i', 'flags': ' --name %i --config %E/sackbut/%i.yaml'})
configure_file(input: 'sackbut-jackd.service.in', output: 'sackbut-jackd.service',
  install_dir: unitdir, configuration: places)
configure_file(input: 'sackbut-setup.in', output: 'sackbut-setup', install_dir: places['bindir'],
  install_mode: 'rwxr-xr-x', configuration: places)
install_data('config.yaml', 'jackd.env', 'limits.conf', 'user-manager.conf',
  install_dir: places['pkgdatadir'])
install_data('start-jackd', install_dir: places['pkgdatadir'], install_mode: 'rwxr-xr-x')

# Both come from the program's own help, which a cross build cannot ask for.
if not meson.is_cross_build()
  from_help = find_program('../scripts/from-help')
  custom_target(output: 'sackbut.1', command: [from_help, 'man', program], capture: true,
    install: true, install_dir: get_option('mandir') / 'man1')
  custom_target(output: 'sackbut.bash', command: [from_help, 'bash', program], capture: true,
    install: true, install_dir: datadir / 'bash-completion/completions')
endif
