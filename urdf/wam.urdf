<?xml version="1.0"?>
<!--
  The 7-DOF Barrett WAM with an open BarrettHand. The root is the underside of the base, and the
  shoulder is 0.346 m above it. At q = 0 the arm points straight up.

  Numbers are from:
    jhu-lcsr/barrett_model: frames, names, velocity limits, damping, and the sizes of the links;
    personalrobotics/herb_description: position limits and Barrett's mass properties;
    OpenRAVE's wam7.kinbody.xml: effort limits, rotor inertias and the base's mass properties;
    gtrll/gpmp2: where the fingers are.
  The primitive shapes and the acceleration limits are ours. The hand has a shape but no mass, as
  Barrett's figures are for the bare arm.
-->
<robot name="wam">
  <material name="light"><color rgba="0.82 0.83 0.85 1"/></material>
  <material name="dark"><color rgba="0.25 0.27 0.3 1"/></material>
  <material name="blue"><color rgba="0.15 0.4 0.75 1"/></material>

  <link name="base_link">
    <inertial>
      <origin xyz="-0.0202 0 0.08"/><mass value="9.9706"/>
      <inertia ixx="0.1092" iyy="0.1829" izz="0.1176" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="-0.04 0 0.08"/><geometry><box size="0.36 0.28 0.16"/></geometry></collision>
    <visual><origin xyz="-0.04 0 0.08"/><geometry><box size="0.36 0.28 0.16"/></geometry><material name="dark"/></visual>
  </link>

  <link name="shoulder_yaw_link">
    <inertial>
      <origin xyz="-0.004434 -0.000665 -0.12189"/><mass value="10.76769"/>
      <inertia ixx="0.13488033" iyy="0.0904633" izz="0.11328369" ixy="-0.00012485" ixz="0.00213041" iyz="-0.00068555"/>
    </inertial>
    <collision><origin xyz="0 0 -0.14"/><geometry><cylinder radius="0.14" length="0.09"/></geometry></collision>
    <collision><origin xyz="0 0.13 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0895" length="0.088"/></geometry></collision>
    <collision><origin xyz="0 -0.13 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0895" length="0.088"/></geometry></collision>
    <collision><origin xyz="0 0.115 -0.07"/><geometry><box size="0.16 0.058 0.09"/></geometry></collision>
    <collision><origin xyz="0 -0.115 -0.07"/><geometry><box size="0.16 0.058 0.09"/></geometry></collision>
    <visual><origin xyz="0 0 -0.14"/><geometry><cylinder radius="0.14" length="0.09"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 0.13 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0895" length="0.088"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 -0.13 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.0895" length="0.088"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 0.115 -0.07"/><geometry><box size="0.16 0.058 0.09"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 -0.115 -0.07"/><geometry><box size="0.16 0.058 0.09"/></geometry><material name="light"/></visual>
  </link>
  <joint name="base_yaw_joint" type="revolute">
    <parent link="base_link"/><child link="shoulder_yaw_link"/>
    <origin xyz="0 0 0.346"/><axis xyz="0 0 1"/>
    <limit lower="-2.6" upper="2.6" velocity="2" effort="77.3"/><dynamics damping="0.9"/>
  </joint>

  <link name="shoulder_pitch_link">
    <inertial>
      <origin xyz="-0.00237 -0.015421 0.031056"/><mass value="3.87494"/>
      <inertia ixx="0.02140958" iyy="0.01558906" izz="0.01377875" ixy="-0.00002461" ixz="0.00027172" iyz="0.0018192"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><cylinder radius="0.063" length="0.12"/></geometry></collision>
    <collision><origin xyz="0 -0.0745 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.045" length="0.069"/></geometry></collision>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.063" length="0.12"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 -0.0745 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.045" length="0.069"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="shoulder_pitch_joint" type="revolute">
    <parent link="shoulder_yaw_link"/><child link="shoulder_pitch_link"/>
    <origin xyz="0 0 0" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2" upper="2" velocity="2" effort="160.6"/><dynamics damping="0.25"/>
  </joint>

  <link name="upper_arm_link">
    <inertial>
      <origin xyz="0.006741 0.000033 0.342492"/><mass value="1.80228"/>
      <inertia ixx="0.05911077" iyy="0.05927043" izz="0.0032455" ixy="0.00000738" ixz="0.00249612" iyz="0.00001767"/>
    </inertial>
    <collision><origin xyz="0 0 0.26"/><geometry><cylinder radius="0.045" length="0.52"/></geometry></collision>
    <collision><origin xyz="0.045 0 0.55" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.04" length="0.096"/></geometry></collision>
    <visual><origin xyz="0 0 0.26"/><geometry><cylinder radius="0.045" length="0.52"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.045 0 0.55" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.04" length="0.096"/></geometry><material name="light"/></visual>
  </link>
  <joint name="shoulder_yaw_joint" type="revolute">
    <parent link="shoulder_pitch_link"/><child link="upper_arm_link"/>
    <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.8" upper="2.8" velocity="2" effort="95.6"/><dynamics damping="0.75"/>
  </joint>

  <link name="forearm_link">
    <inertial>
      <origin xyz="-0.040015 -0.132717 -0.000229"/><mass value="2.40017"/>
      <inertia ixx="0.01491672" iyy="0.00294463" izz="0.01482922" ixy="0.00150604" ixz="0.00001741" iyz="0.00002109"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><cylinder radius="0.053" length="0.09"/></geometry></collision>
    <collision><origin xyz="-0.045 -0.085 0"/><geometry><sphere radius="0.056"/></geometry></collision>
    <collision><origin xyz="-0.045 -0.17 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.045" length="0.22"/></geometry></collision>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.053" length="0.09"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.045 -0.085 0"/><geometry><sphere radius="0.056"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.045 -0.17 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.045" length="0.22"/></geometry><material name="light"/></visual>
  </link>
  <joint name="elbow_pitch_joint" type="revolute">
    <parent link="upper_arm_link"/><child link="forearm_link"/>
    <origin xyz="0.045 0 0.55" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-0.9" upper="3.1" velocity="2" effort="29.4"/><dynamics damping="0.4"/>
  </joint>

  <link name="wrist_yaw_link">
    <inertial>
      <origin xyz="0.000089 0.004358 -0.005112"/><mass value="0.12376"/>
      <inertia ixx="0.00005029" iyy="0.0000627" izz="0.00007582" ixy="-0.00000005" ixz="-0.0000002" iyz="0.00000359"/>
    </inertial>
    <collision><origin xyz="0 0 -0.002"/><geometry><cylinder radius="0.0425" length="0.051"/></geometry></collision>
    <visual><origin xyz="0 0 -0.002"/><geometry><cylinder radius="0.0425" length="0.051"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="wrist_yaw_joint" type="revolute">
    <parent link="forearm_link"/><child link="wrist_yaw_link"/>
    <origin xyz="-0.045 -0.3 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-4.76" upper="1.24" velocity="2" effort="11.6"/><dynamics damping="0.25"/>
  </joint>

  <link name="wrist_pitch_link">
    <inertial>
      <origin xyz="-0.000123 -0.024683 -0.017032"/><mass value="0.41797"/>
      <inertia ixx="0.00055516" iyy="0.00045358" izz="0.00024367" ixy="0.00000074" ixz="0.00000061" iyz="0.0000459"/>
    </inertial>
    <collision><origin xyz="0 -0.018 -0.007"/><geometry><sphere radius="0.06"/></geometry></collision>
    <visual><origin xyz="0 -0.018 -0.007"/><geometry><sphere radius="0.06"/></geometry><material name="light"/></visual>
  </link>
  <joint name="wrist_pitch_joint" type="revolute">
    <parent link="wrist_yaw_link"/><child link="wrist_pitch_link"/>
    <origin xyz="0 0 0" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-1.6" upper="1.6" velocity="2" effort="11.6"/><dynamics damping="0.05"/>
  </joint>

  <!-- The tool plate, the palm and three spread fingers. -->
  <link name="hand_link">
    <inertial>
      <origin xyz="-0.00008 0.000163 0.056764"/><mass value="0.06865"/>
      <inertia ixx="0.00003773" iyy="0.00003806" izz="0.00007408" ixy="-0.00000019" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0.08"/><geometry><cylinder radius="0.0445" length="0.065"/></geometry></collision>
    <collision><origin xyz="0.0225 -0.025 0.1305" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.0195" length="0.045"/></geometry></collision>
    <collision><origin xyz="0 -0.025 0.1305"/><geometry><sphere radius="0.0195"/></geometry></collision>
    <collision><origin xyz="0.045 -0.025 0.1305"/><geometry><sphere radius="0.0195"/></geometry></collision>
    <collision><origin xyz="0.0825 -0.025 0.14" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.012" length="0.055"/></geometry></collision>
    <collision><origin xyz="0.1325 -0.025 0.165" rpy="0 0.73282 0"/><geometry><cylinder radius="0.011" length="0.06727"/></geometry></collision>
    <collision><origin xyz="0.0225 0.025 0.1305" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.0195" length="0.045"/></geometry></collision>
    <collision><origin xyz="0 0.025 0.1305"/><geometry><sphere radius="0.0195"/></geometry></collision>
    <collision><origin xyz="0.045 0.025 0.1305"/><geometry><sphere radius="0.0195"/></geometry></collision>
    <collision><origin xyz="0.0825 0.025 0.14" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.012" length="0.055"/></geometry></collision>
    <collision><origin xyz="0.1325 0.025 0.165" rpy="0 0.73282 0"/><geometry><cylinder radius="0.011" length="0.06727"/></geometry></collision>
    <collision><origin xyz="-0.0225 0 0.1305" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.0195" length="0.045"/></geometry></collision>
    <collision><origin xyz="0 0 0.1305"/><geometry><sphere radius="0.0195"/></geometry></collision>
    <collision><origin xyz="-0.045 0 0.1305"/><geometry><sphere radius="0.0195"/></geometry></collision>
    <collision><origin xyz="-0.0825 0 0.14" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.012" length="0.055"/></geometry></collision>
    <collision><origin xyz="-0.1325 0 0.165" rpy="0 0.73282 3.14159"/><geometry><cylinder radius="0.011" length="0.06727"/></geometry></collision>
    <visual><origin xyz="0 0 0.08"/><geometry><cylinder radius="0.0445" length="0.065"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.0225 -0.025 0.1305" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.0195" length="0.045"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0 -0.025 0.1305"/><geometry><sphere radius="0.0195"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.045 -0.025 0.1305"/><geometry><sphere radius="0.0195"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.0825 -0.025 0.14" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.012" length="0.055"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.1325 -0.025 0.165" rpy="0 0.73282 0"/><geometry><cylinder radius="0.011" length="0.06727"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.0225 0.025 0.1305" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.0195" length="0.045"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0 0.025 0.1305"/><geometry><sphere radius="0.0195"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.045 0.025 0.1305"/><geometry><sphere radius="0.0195"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.0825 0.025 0.14" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.012" length="0.055"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.1325 0.025 0.165" rpy="0 0.73282 0"/><geometry><cylinder radius="0.011" length="0.06727"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="-0.0225 0 0.1305" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.0195" length="0.045"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0 0 0.1305"/><geometry><sphere radius="0.0195"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="-0.045 0 0.1305"/><geometry><sphere radius="0.0195"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="-0.0825 0 0.14" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.012" length="0.055"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="-0.1325 0 0.165" rpy="0 0.73282 3.14159"/><geometry><cylinder radius="0.011" length="0.06727"/></geometry><material name="blue"/></visual>
  </link>
  <joint name="palm_yaw_joint" type="revolute">
    <parent link="wrist_pitch_link"/><child link="hand_link"/>
    <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" velocity="2" effort="2.7"/><dynamics damping="0.05"/>
  </joint>

  <!-- The face of the tool plate. -->
  <link name="tool_link"/>
  <joint name="tool_joint" type="fixed">
    <parent link="hand_link"/><child link="tool_link"/>
    <origin xyz="0 0 0.06"/>
  </joint>

  <!-- What URDF has no field for: see docs/robots.md. Other tools ignore this element. -->
  <pipc version="1" tip="tool_link" pairs="listed">
    <joint name="base_yaw_joint" acceleration="10" armature="0.201"/>
    <joint name="shoulder_pitch_joint" acceleration="10" armature="0.182"/>
    <joint name="shoulder_yaw_joint" acceleration="10" armature="0.067"/>
    <joint name="elbow_pitch_joint" acceleration="10" armature="0.034"/>
    <joint name="wrist_yaw_joint" acceleration="10" armature="0.0033224"/>
    <joint name="wrist_pitch_joint" acceleration="10" armature="0.0033224"/>
    <joint name="palm_yaw_joint" acceleration="10" armature="0.000466939"/>
    <!-- Nested in one another, and kept apart by the joint limits. -->
    <disable_collisions link1="shoulder_yaw_link" link2="upper_arm_link"/>
    <disable_collisions link1="forearm_link" link2="wrist_pitch_link"/>
    <disable_collisions link1="forearm_link" link2="hand_link"/>
    <disable_collisions link1="wrist_yaw_link" link2="hand_link"/>
    <!-- These cover each link's collision geometry, most tightly near the hand. -->
    <sphere link="base_link" xyz="-0.1591 -0.0905 0.0493" radius="0.096"/>
    <sphere link="base_link" xyz="0.0812 -0.0912 0.0487" radius="0.0949"/>
    <sphere link="base_link" xyz="-0.1612 0.0888 0.0514" radius="0.0979"/>
    <sphere link="base_link" xyz="0.0812 0.0884 0.0513" radius="0.0976"/>
    <sphere link="base_link" xyz="-0.0363 -0.0599 0.08" radius="0.1269"/>
    <sphere link="base_link" xyz="-0.1404 -0.0016 0.0799" radius="0.1218"/>
    <sphere link="base_link" xyz="0.0608 0.0002 0.0804" radius="0.1212"/>
    <sphere link="base_link" xyz="-0.0399 0.0603 0.0801" radius="0.1264"/>
    <sphere link="base_link" xyz="-0.1592 -0.0903 0.11" radius="0.0969"/>
    <sphere link="base_link" xyz="0.0812 -0.0907 0.1106" radius="0.0954"/>
    <sphere link="base_link" xyz="-0.1591 0.0889 0.1084" radius="0.0981"/>
    <sphere link="base_link" xyz="0.0792 0.0889 0.1085" radius="0.0974"/>
    <sphere link="shoulder_yaw_link" xyz="-0.0197 -0.0951 -0.1421" radius="0.0765"/>
    <sphere link="shoulder_yaw_link" xyz="0.0528 -0.0819 -0.1417" radius="0.0769"/>
    <sphere link="shoulder_yaw_link" xyz="-0.0803 -0.0518 -0.1408" radius="0.0773"/>
    <sphere link="shoulder_yaw_link" xyz="0.0928 -0.0205 -0.1397" radius="0.0787"/>
    <sphere link="shoulder_yaw_link" xyz="0.0018 0.0002 -0.14" radius="0.0707"/>
    <sphere link="shoulder_yaw_link" xyz="-0.0936 0.0172 -0.1399" radius="0.0778"/>
    <sphere link="shoulder_yaw_link" xyz="0.0805 0.0509 -0.1403" radius="0.0795"/>
    <sphere link="shoulder_yaw_link" xyz="-0.0556 0.0785 -0.1414" radius="0.0776"/>
    <sphere link="shoulder_yaw_link" xyz="0.0182 0.096 -0.1427" radius="0.076"/>
    <sphere link="shoulder_yaw_link" xyz="-0.0525 -0.117 -0.0787" radius="0.056"/>
    <sphere link="shoulder_yaw_link" xyz="0.0583 0.1204 -0.0758" radius="0.0527"/>
    <sphere link="shoulder_yaw_link" xyz="-0.0588 0.1252 -0.0785" radius="0.0539"/>
    <sphere link="shoulder_yaw_link" xyz="0.0485 -0.1155 -0.0614" radius="0.0623"/>
    <sphere link="shoulder_yaw_link" xyz="-0.0057 -0.1304 -0.042" radius="0.0779"/>
    <sphere link="shoulder_yaw_link" xyz="0.0074 0.1342 -0.0436" radius="0.0748"/>
    <sphere link="shoulder_yaw_link" xyz="-0.0453 -0.1301 0.0033" radius="0.0788"/>
    <sphere link="shoulder_yaw_link" xyz="0.0454 -0.1302 0.0032" radius="0.0781"/>
    <sphere link="shoulder_yaw_link" xyz="-0.0452 0.1299 0.0032" radius="0.0789"/>
    <sphere link="shoulder_yaw_link" xyz="0.0458 0.1305 0.0037" radius="0.0782"/>
    <sphere link="shoulder_yaw_link" xyz="0 -0.1298 0.0454" radius="0.0782"/>
    <sphere link="shoulder_yaw_link" xyz="0 0.1298 0.0456" radius="0.0781"/>
    <sphere link="shoulder_pitch_link" xyz="0 0 0" radius="0.0873"/>
    <sphere link="shoulder_pitch_link" xyz="0 -0.0745 0" radius="0.0569"/>
    <sphere link="upper_arm_link" xyz="0 0 0.0433" radius="0.0627"/>
    <sphere link="upper_arm_link" xyz="0 0 0.13" radius="0.0627"/>
    <sphere link="upper_arm_link" xyz="0 0 0.2167" radius="0.0627"/>
    <sphere link="upper_arm_link" xyz="0 0 0.3033" radius="0.0627"/>
    <sphere link="upper_arm_link" xyz="0 0 0.39" radius="0.0627"/>
    <sphere link="upper_arm_link" xyz="0 0 0.4767" radius="0.0627"/>
    <sphere link="upper_arm_link" xyz="0.045 0 0.55" radius="0.0627"/>
    <sphere link="forearm_link" xyz="0 0 0" radius="0.0698"/>
    <sphere link="forearm_link" xyz="-0.045 -0.085 0" radius="0.056"/>
    <sphere link="forearm_link" xyz="-0.045 -0.0875 0" radius="0.053"/>
    <sphere link="forearm_link" xyz="-0.045 -0.1425 0" radius="0.053"/>
    <sphere link="forearm_link" xyz="-0.045 -0.1975 0" radius="0.053"/>
    <sphere link="forearm_link" xyz="-0.045 -0.2525 0" radius="0.053"/>
    <sphere link="wrist_yaw_link" xyz="0 0 -0.002" radius="0.0498"/>
    <sphere link="wrist_pitch_link" xyz="0 -0.018 -0.007" radius="0.06"/>
    <sphere link="hand_link" xyz="0 0 0.0638" radius="0.0476"/>
    <sphere link="hand_link" xyz="0 0 0.0962" radius="0.0476"/>
    <sphere link="hand_link" xyz="0.0025 -0.025 0.1305" radius="0.0222"/>
    <sphere link="hand_link" xyz="0.0225 -0.025 0.1305" radius="0.0222"/>
    <sphere link="hand_link" xyz="0.0425 -0.025 0.1305" radius="0.0222"/>
    <sphere link="hand_link" xyz="0.0688 -0.025 0.14" radius="0.0184"/>
    <sphere link="hand_link" xyz="0.0962 -0.025 0.14" radius="0.0184"/>
    <sphere link="hand_link" xyz="0.1175 -0.025 0.1483" radius="0.0159"/>
    <sphere link="hand_link" xyz="0.1325 -0.025 0.165" radius="0.0159"/>
    <sphere link="hand_link" xyz="0.1475 -0.025 0.1817" radius="0.0159"/>
    <sphere link="hand_link" xyz="0.0025 0.025 0.1305" radius="0.0222"/>
    <sphere link="hand_link" xyz="0.0225 0.025 0.1305" radius="0.0222"/>
    <sphere link="hand_link" xyz="0.0425 0.025 0.1305" radius="0.0222"/>
    <sphere link="hand_link" xyz="0.0688 0.025 0.14" radius="0.0184"/>
    <sphere link="hand_link" xyz="0.0962 0.025 0.14" radius="0.0184"/>
    <sphere link="hand_link" xyz="0.1175 0.025 0.1483" radius="0.0159"/>
    <sphere link="hand_link" xyz="0.1325 0.025 0.165" radius="0.0159"/>
    <sphere link="hand_link" xyz="0.1475 0.025 0.1817" radius="0.0159"/>
    <sphere link="hand_link" xyz="-0.0061 0 0.1305" radius="0.0258"/>
    <sphere link="hand_link" xyz="-0.0389 0 0.1305" radius="0.0258"/>
    <sphere link="hand_link" xyz="-0.0825 0 0.14" radius="0.0302"/>
    <sphere link="hand_link" xyz="-0.1212 0 0.1525" radius="0.0203"/>
    <sphere link="hand_link" xyz="-0.1438 0 0.1775" radius="0.0203"/>
  </pipc>
</robot>
