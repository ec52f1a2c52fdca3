namespace HpcSweep.Compiler;

/// <summary>What emitted code calls for work done one lane at a time. Each result replaces its argument.</summary>
internal static unsafe class LaneHelpers
{
    public static void Call(double* values, int width, double* others, int functionId)
    {
        Func<double, double, double> apply = LaneFunction.WithId(functionId).Apply;
        for (int lane = 0; lane < width; lane++)
        {
            values[lane] = apply(values[lane], others[lane]);
        }
    }

    // These results follow the last argument.
    public static void Apply(LaneProcedure procedure, double* values, int width) =>
        procedure.Run(new Span<double>(values, (procedure.ArgumentCount + procedure.ResultCount) * width), width);

    // A table has a vector for each entry if it is in the frame, and one double if it is among the constants.
    public static void Rank(double* values, int width, double* table, int count, bool isInFrame)
    {
        int stride = isInFrame ? width : 1;
        for (int lane = 0; lane < width; lane++)
        {
            double* entries = isInFrame ? table + lane : table;
            int low = 0;
            int high = count;
            while (low < high)
            {
                int middle = (low + high) / 2;
                (low, high) = entries[middle * stride] <= values[lane] ? (middle + 1, high) : (low, middle);
            }

            values[lane] = low;
        }
    }

    public static void Pick(double* values, int width, double* table, int count, bool isInFrame)
    {
        for (int lane = 0; lane < width; lane++)
        {
            int index = Math.Clamp((int)values[lane], 0, count - 1);
            values[lane] = isInFrame ? table[(index * width) + lane] : table[index];
        }
    }
}
