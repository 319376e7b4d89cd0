using BenchmarkDotNet.Running;
using Pagewave.Benchmarks.Ipsc;

if (args is ["ipsc", var program, .. var cases])
{
    LiveCalls.Run(program, cases);
}
else
{
    BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args);
}
