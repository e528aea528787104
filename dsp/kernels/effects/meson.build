foreach name : ['convolution', 'delay', 'dynamics', 'equaliser', 'reverb', 'shaper', 'shift',
    'tremolo', 'wah']
  dsp_sources += files(name + '.cpp')
  assembly_kernels += name
endforeach
