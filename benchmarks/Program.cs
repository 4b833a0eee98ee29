using Overlens.Benchmarks;
using Overlens.Peers;
using Overlens.Simd;

OrderedDictionary<string, Action> benchmarks = new()
{
    ["detect"] = DetectBenchmark.Run,
    ["clutter"] = DetectBenchmark.RunOnClutter,
    ["pictures"] = PictureBenchmark.Run,
    ["world"] = WorldBenchmark.Run,
    ["accuracy"] = AccuracyBenchmark.Run,
    ["augment"] = AugmentBenchmark.Run,
    ["transcode"] = CommandBenchmark.RunTranscode,
    ["start"] = CommandBenchmark.RunStart,
    ["model"] = ModelBenchmark.Run,
    ["draco"] = DracoBenchmark.Run,
    ["styles"] = StyleBenchmark.Run,
    ["rates"] = StyleBenchmark.RunRates,
    ["glass"] = GlassBenchmark.Run,
    ["remap"] = RemapBenchmark.Run,
    ["display"] = DisplayBenchmark.Run,
    ["aliasing"] = DisplayBenchmark.RunAliasing,
    ["memory"] = MemoryBenchmark.Run,
    ["live"] = LiveBenchmark.Run,
    ["convert"] = ConvertBenchmark.Run,
    ["warp"] = WarpBenchmark.Run,
    ["calibrate"] = CalibrateBenchmark.Run,
    ["room"] = RoomBenchmark.Run,
    ["web"] = WebBenchmark.Run,
};

if (args.FirstOrDefault(name => !benchmarks.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no benchmark '{unknown}'. Choose from: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

if (!Directory.Exists(SharedData.Folder))
{
    Console.Error.WriteLine(SharedData.Missing);
    return 2;
}

Console.WriteLine(
    $"{Environment.ProcessorCount} processors, {Dispatch.WidestBits}-bit SIMD, .NET {Environment.Version}, OpenCV "
    + $"{OpenCvSharp.Cv2.GetVersionString()}");
foreach (string name in args.Length > 0 ? args : [.. benchmarks.Keys])
    benchmarks[name]();
return 0;
